"""The stores, their formats and the migrations between them."""
