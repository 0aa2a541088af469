"""From priority lists to a schedule: Giffler-Thompson, dispatching rules, first schedules."""
