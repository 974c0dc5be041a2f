use keyquery::Keypath;

#[derive(Keypath)]
union Bits {
    int: u32,
    float: f32,
}

fn main() {}
