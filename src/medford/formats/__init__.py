"""One module for each outside format. Knows neither the command line nor the catalogue."""
