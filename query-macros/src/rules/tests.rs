//! Each rule, by the plan before and after it.
