use keyquery::Keypath;

#[derive(Keypath)]
#[repr(packed)]
struct Header {
    length: u32,
}

fn main() {}
