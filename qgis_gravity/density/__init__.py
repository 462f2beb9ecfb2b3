"""A model of density contrast under a whole map. Arrays in, frozen results out."""
