"""Pictures of a user's own runs. Nothing here solves."""
