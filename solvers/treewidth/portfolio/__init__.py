"""How `auto` shares its time among all the other methods. Start at `tasks`."""
