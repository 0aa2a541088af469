"""What a solve stores: result.json, schedule.csv and schedule.xlsx."""
