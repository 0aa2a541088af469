"""What the caller says about how tables are to be read."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

When = str | date | int | float | Decimal
# An earlier plan: (job, step) → (machine, start, end), in dates or in the shop's numbers.
Previous = Mapping[tuple[str, str], tuple[str, When, When]]
