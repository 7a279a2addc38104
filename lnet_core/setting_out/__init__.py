"""Where each panel goes: its address in the pattern, its frame in the model, and its place on a key plan."""

from .addresses import SettingOut, set_out
from .views import Views, key_plan_views

__all__ = ["SettingOut", "Views", "key_plan_views", "set_out"]
