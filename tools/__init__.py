"""What the commands in `script/` run."""
