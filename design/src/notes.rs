//! What a report says besides its verdict.

/// Sentences for the user, gathered while designs are read and matched.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    /// What was odd.
    pub warnings: Vec<String>,
    /// What the verdict takes for granted.
    pub assumptions: Vec<String>,
}

impl Notes {
    pub fn assume(&mut self, assumption: String) {
        self.assumptions.push(assumption);
    }

    /// An assumption that the user may well not expect.
    pub fn assume_and_warn(&mut self, assumption: String) {
        self.warnings.push(assumption.clone());
        self.assume(assumption);
    }

    pub fn append(&mut self, other: Notes) {
        self.warnings.extend(other.warnings);
        self.assumptions.extend(other.assumptions);
    }

    /// Adds the notes on one file, each once.
    pub fn append_about(&mut self, file: &str, other: &Notes) {
        let lists =
            [(&mut self.warnings, &other.warnings), (&mut self.assumptions, &other.assumptions)];
        for (own, others) in lists {
            for note in others.iter().map(|note| format!("{file}: {note}")) {
                if !own.contains(&note) {
                    own.push(note);
                }
            }
        }
    }
}
