from portal.web.cells import Cells


def test_a_cell_is_what_the_library_would_make(world, page):
    world.confirmed_bilateral()
    world.issue()
    for path in ("/bilaterals/", "/resources/", "/statements/", "/runs/", "/audit/"):
        table = page(world.auditor).get(path).context["table"]
        rows, columns = list(table.paginated_rows), list(table.columns)
        assert rows
        made = [[str(Cells(column).of(row)) for column in columns] for row in rows]
        assert made == [[str(row.get_cell(column.name)) for column in columns] for row in rows]
