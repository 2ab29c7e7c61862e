"""From weather and mean profiles to forecasts and second-by-second power."""
