//! A few rows, small enough to work out the answers by eye.

use keyquery::Keypath;

pub type Stars = Option<f32>;

#[derive(Keypath, Clone, Debug, PartialEq)]
pub struct Product {
    pub id: u32,
    pub name: String,
    pub size: Size,
    pub price: f64,
    pub rating: Stars,
    pub maker: Option<Maker>,
    pub tags: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Maker {
    pub name: String,
    pub founded: Option<u16>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Size {
    Small,
    Large,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Order {
    pub id: u32,
    pub product: u32,
    pub units: u8,
}

pub fn products() -> Vec<Product> {
    let maker = |name: &str, founded| Some(Maker { name: name.into(), founded });
    let rows = [
        (1, "Atlas", Size::Large, 40.0, Some(4.1), maker("Orbis", Some(1950)), vec!["map", "gift"]),
        (2, "Kite", Size::Large, 15.0, None, None, vec!["gift"]),
        (3, "Pen", Size::Small, 2.5, Some(3.0), maker("Nib", None), vec![]),
    ];
    let product =
        |(id, name, size, price, rating, maker, tags): (_, &str, _, _, _, _, Vec<&str>)| {
            let tags = tags.into_iter().map(String::from).collect();
            Product { id, name: name.into(), size, price, rating, maker, tags }
        };
    rows.map(product).into()
}

pub fn orders() -> Vec<Order> {
    let rows = [(10, 3, 200), (11, 1, 1), (12, 3, 100), (13, 9, 5)];
    rows.map(|(id, product, units)| Order { id, product, units }).into()
}

/// Compiles only if `value` has exactly the type `T`.
macro_rules! typed {
    ($value:expr, $ty:ty) => {{
        let _: std::marker::PhantomData<$ty> = $crate::shop::type_of(&$value);
        $value
    }};
}

pub fn type_of<T>(_value: &T) -> std::marker::PhantomData<T> {
    std::marker::PhantomData
}
