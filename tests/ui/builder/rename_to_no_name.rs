use keyquery::Keypath;

#[derive(Keypath)]
struct Row {
    #[keypath(rename = "unit price")]
    price: f64,
}

fn main() {}
