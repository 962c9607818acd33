"""The mission file: its format, its schema, the steps that it makes, and their budget."""
