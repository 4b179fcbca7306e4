"""The parts of INDDGO's dynamic program."""
