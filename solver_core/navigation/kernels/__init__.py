"""The compiled projection: the engine's Newton system on one lane, bordered by objective rows."""
