"""What a solve stores: result.json and schedule.csv."""
