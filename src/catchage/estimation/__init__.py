"""Catch at age as a function of a year's sample and a batch of PSU weights."""
