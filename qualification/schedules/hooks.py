from portal.web.registry import MenuItem, add_to_menu

add_to_menu(MenuItem("Market", "Schedules", "schedules:list", position=25))
