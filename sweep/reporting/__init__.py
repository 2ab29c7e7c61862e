"""Results for people: pictures, and the HTML report. Each module makes the sections of one subject."""
