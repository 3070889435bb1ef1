"""The web service: two pages and a JSON API over srgm, with saved analyses."""
