//! The direction in which a write moves a row.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Change {
    Enters,
    Leaves,
}

impl Change {
    #[inline]
    pub fn count(self, count: &mut usize) {
        match self {
            Self::Enters => *count += 1,
            Self::Leaves => *count -= 1,
        }
    }
}
