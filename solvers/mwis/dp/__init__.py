"""The machinery of `td_dp`, INDDGO's dynamic program. Start at `program`."""
