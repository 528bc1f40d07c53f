"""Stands in for ESPHome's json component, whose library is in no package registry."""

from esphome import codegen, config_validation

CONFIG_SCHEMA = config_validation.Schema({})


async def to_code(config):
    """Tell the other components that there is JSON."""
    codegen.add_define("USE_JSON")
