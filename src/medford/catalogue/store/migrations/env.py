"""Alembic runs this, inside the transaction of `Database.migrate`."""

from alembic import context

from medford.catalogue.store.tables import Base

context.configure(connection=context.config.attributes["connection"], target_metadata=Base.metadata)
context.run_migrations()
