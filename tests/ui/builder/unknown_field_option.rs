use keyquery::Keypath;

#[derive(Keypath)]
struct Row {
    #[keypath(ignore)]
    id: u32,
    size: u32,
}

const _: &str = Row::size().name();

fn main() {}
