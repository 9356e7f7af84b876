"""The generated pages of the manual. ``python -m catchage.reference DIR`` writes them."""

from catchage.reference import columns, settings

PAGES = {"columns.md": columns.page, "settings.md": settings.page}
