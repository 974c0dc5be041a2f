//! The columns of the TPC-H tables, for any choice of types.

use std::fmt;

pub use tpchgen::dates::TPCHDate;
use tpchgen::decimal::TPCHDecimal;
pub use tpchgen::generators;

/// The text of this file. Tables that were exported under another text are out of date.
pub const SOURCE: &str = include_str!("tables.rs");

pub type Cells<'i, 'a> = &'i mut dyn Iterator<Item = Vec<&'a dyn fmt::Debug>>;

pub fn small(value: impl TryInto<u8, Error: fmt::Debug>) -> u8 {
    value.try_into().expect("the standard keeps this column below 256")
}

pub fn money(value: TPCHDecimal) -> f64 {
    value.0 as f64 / 100.0
}

/// Declares a struct for each table, and `Database`. An argument replaces their `#[derive(Debug)]`.
///
/// The module that calls it names the types `Key`, `Text`, `Flag`, `Date`, `Segment`, `Priority`,
/// `Instruction` and `Mode`. Its functions `key`, `text`, `flag`, `day` and `category` make them of
/// the generator's values, and `arranged` gives the order of a table's rows.
#[macro_export]
macro_rules! tables {
    () => {
        $crate::tables!(#[derive(Debug)]);
    };
    (#$attribute:tt) => {
        $crate::tables! {
            $attribute
            region: Region from RegionGenerator {
                regionkey: Key = key => r_regionkey,
                name: Text = text => r_name,
                comment: Text = text => r_comment,
            }
            nation: Nation from NationGenerator {
                nationkey: Key = key => n_nationkey,
                name: Text = text => n_name,
                regionkey: Key = key => n_regionkey,
                comment: Text = text => n_comment,
            }
            supplier: Supplier from SupplierGenerator {
                suppkey: Key = key => s_suppkey,
                name: Text = text => s_name,
                address: Text = text => s_address,
                nationkey: Key = key => s_nationkey,
                phone: Text = text => s_phone,
                acctbal: f64 = $crate::tables::money => s_acctbal,
                comment: Text = text => s_comment,
            }
            customer: Customer from CustomerGenerator {
                custkey: Key = key => c_custkey,
                name: Text = text => c_name,
                address: Text = text => c_address,
                nationkey: Key = key => c_nationkey,
                phone: Text = text => c_phone,
                acctbal: f64 = $crate::tables::money => c_acctbal,
                mktsegment: Segment = category => c_mktsegment,
                comment: Text = text => c_comment,
            }
            part: Part from PartGenerator {
                partkey: Key = key => p_partkey,
                name: Text = text => p_name,
                mfgr: Text = text => p_mfgr,
                brand: Text = text => p_brand,
                kind: Text = text => p_type,
                size: u8 = $crate::tables::small => p_size,
                container: Text = text => p_container,
                retailprice: f64 = $crate::tables::money => p_retailprice,
                comment: Text = text => p_comment,
            }
            partsupp: PartSupp from PartSuppGenerator {
                partkey: Key = key => ps_partkey,
                suppkey: Key = key => ps_suppkey,
                availqty: i32 = i32::from => ps_availqty,
                supplycost: f64 = $crate::tables::money => ps_supplycost,
                comment: Text = text => ps_comment,
            }
            orders: Order from OrderGenerator {
                orderkey: Key = key => o_orderkey,
                custkey: Key = key => o_custkey,
                orderstatus: Flag = flag => o_orderstatus,
                totalprice: f64 = $crate::tables::money => o_totalprice,
                orderdate: Date = day => o_orderdate,
                orderpriority: Priority = category => o_orderpriority,
                clerk: Text = text => o_clerk,
                shippriority: u8 = $crate::tables::small => o_shippriority,
                comment: Text = text => o_comment,
            }
            lineitem: LineItem from LineItemGenerator {
                orderkey: Key = key => l_orderkey,
                partkey: Key = key => l_partkey,
                suppkey: Key = key => l_suppkey,
                linenumber: u8 = $crate::tables::small => l_linenumber,
                quantity: u8 = $crate::tables::small => l_quantity,
                extendedprice: f64 = $crate::tables::money => l_extendedprice,
                discount: f64 = $crate::tables::money => l_discount,
                tax: f64 = $crate::tables::money => l_tax,
                returnflag: Flag = flag => l_returnflag,
                linestatus: Flag = flag => l_linestatus,
                shipdate: Date = day => l_shipdate,
                commitdate: Date = day => l_commitdate,
                receiptdate: Date = day => l_receiptdate,
                shipinstruct: Instruction = category => l_shipinstruct,
                shipmode: Mode = category => l_shipmode,
                comment: Text = text => l_comment,
            }
        }
    };
    ([$attribute:meta] $($table:ident: $row:ident from $generator:ident {
        $($field:ident: $ty:ty = $convert:expr => $column:ident),* $(,)?
    })+) => {
        $(
            #[$attribute]
            pub struct $row { $(pub $field: $ty),* }
        )*

        pub struct Database { $(pub $table: Vec<$row>),* }

        impl Database {
            pub fn generate(scale: f64) -> Self {
                Self {$(
                    $table: arranged($crate::tables::generators::$generator::new(scale, 1, 1).into_iter())
                        .map(|row| $row { $($field: $convert(row.$column)),* })
                        .collect()
                ),*}
            }

            /// Shows `visit` each table's name, the standard's names of its columns, and its rows,
            /// for loading them into another engine.
            pub fn each_table(&self, mut visit: impl FnMut(&str, &[&str], $crate::tables::Cells<'_, '_>)) {
                $(visit(
                    stringify!($table),
                    &[$(stringify!($column)),*],
                    &mut self.$table.iter().map(|row| vec![$(&row.$field as &dyn std::fmt::Debug),*]),
                );)*
            }
        }
    };
}
