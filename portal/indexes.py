from typing import Any

from django.db import models


class SubstringIndex(models.Index):
    """Serves `icontains` on each of its fields. SQLite has no such index, and gets an ordinary one."""

    def create_sql(self, model: type[models.Model], schema_editor: Any, using: str = "", **kwargs: Any) -> Any:
        if schema_editor.connection.vendor != "postgresql":
            return super().create_sql(model, schema_editor, using, **kwargs)
        quote = schema_editor.quote_name
        columns = ", ".join(f"upper({quote(field)}::text) gin_trgm_ops" for field in self.fields)
        index = f"CREATE INDEX {quote(self.name)} ON {quote(model._meta.db_table)} USING gin ({columns})"
        return f"CREATE EXTENSION IF NOT EXISTS pg_trgm; {index}"
