"""What each request does to a picture. Plain Python, which needs no running Home Assistant."""
