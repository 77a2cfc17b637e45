//! A value per name, growth without a cap, thread ids, and waiting for a name.
