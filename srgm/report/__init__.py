"""Results for people: terminal tables, charts and the stand-alone report, each drawn from the JSON document."""
