"""Files, presets and settings in; a `CheckedCase` out, with the file and line of every key."""
