from portal.web.registry import MenuItem, add_to_menu

add_to_menu(MenuItem("Market", "Glossary", "glossary", position=90))
