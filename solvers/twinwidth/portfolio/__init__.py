"""How `auto` and `exact` share their time among components and methods. Start at `components`."""
