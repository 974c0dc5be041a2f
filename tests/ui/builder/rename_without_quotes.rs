use keyquery::Keypath;

#[derive(Keypath)]
struct Row {
    #[keypath(rename = cost)]
    price: f64,
}

fn main() {}
