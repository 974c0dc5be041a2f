use keyquery::Keypath;

#[derive(Keypath)]
#[keypath(prefix = "_path")]
struct Row {
    id: u32,
}

fn main() {}
