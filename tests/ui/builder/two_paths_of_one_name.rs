use keyquery::Keypath;

#[derive(Keypath)]
struct Row {
    id: u32,
    #[keypath(rename = "id")]
    code: u32,
}

fn main() {}
