"""The catalogue: `store` keeps, `service` holds every rule, and `web` speaks HTTP."""
