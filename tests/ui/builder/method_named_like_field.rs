use keyquery::Keypath;

#[derive(Keypath)]
struct Row {
    size: u32,
}

impl Row {
    fn size(&self) -> u32 {
        self.size
    }
}

fn main() {}
