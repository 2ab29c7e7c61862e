"""The controllers: each turns the plant's state and a forecast into orders for one step."""
