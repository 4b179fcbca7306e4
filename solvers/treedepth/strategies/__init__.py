"""The four strategies of Fluid."""
