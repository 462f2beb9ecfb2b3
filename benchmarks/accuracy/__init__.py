"""How far each method errs on seeded synthetic data, beside a peer or a bound."""
