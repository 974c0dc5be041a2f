use keyquery::Keypath;

#[derive(Keypath)]
struct Row {
    #[keypath(rename = "a", rename = "b")]
    id: u32,
}

fn main() {}
