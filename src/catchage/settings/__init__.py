"""The configuration: its model, and how a YAML file becomes one."""

from catchage.settings.loading import load_settings
from catchage.settings.model import Settings

__all__ = ["Settings", "load_settings"]
