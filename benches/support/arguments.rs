//! The command line of a benchmark.

/// What follows `--` in `cargo bench`: options, sizes, and words that select work by its name.
pub struct Arguments {
    options: Vec<String>,
    sizes: Vec<usize>,
    words: Vec<String>,
}

impl Arguments {
    pub fn from_env() -> Self {
        let mut arguments = Self { options: Vec::new(), sizes: Vec::new(), words: Vec::new() };
        for argument in std::env::args().skip(1) {
            match (argument.strip_prefix("--"), argument.parse()) {
                (Some(option), _) => arguments.options.push(option.to_owned()),
                (None, Ok(size)) => arguments.sizes.push(size),
                (None, Err(_)) => arguments.words.push(argument),
            }
        }
        arguments
    }

    /// Whether `--name` was given.
    pub fn has(&self, name: &str) -> bool {
        self.options.iter().any(|option| option == name)
    }

    /// The value of `--name=value`.
    pub fn value(&self, name: &str) -> Option<&str> {
        self.options.iter().find_map(|option| option.strip_prefix(name)?.strip_prefix('='))
    }

    /// The numbers given, or `usual` if there are none.
    pub fn sizes_or<'a>(&'a self, usual: &'a [usize]) -> &'a [usize] {
        if self.sizes.is_empty() { usual } else { &self.sizes }
    }

    /// Whether `name` contains every word given.
    pub fn selects(&self, name: &str) -> bool {
        self.words.iter().all(|word| name.contains(word))
    }
}
