"""The Rust programs whose builds `build_cost.py` measures."""

import random

FIELD_TYPES = ["u32", "String", "f64", "Option<f32>", "Vec<String>"] * 2
SHAPES = ["chain", "star", "shuffled"]
JOINED_ROWS = 1000

SHOP = """
pub struct User { id: u32, country: String, age: u8 }
pub struct Item { id: u32, name: String, price: f64 }
pub struct Sale { user: u32, item: u32, count: u32 }
"""


def structs(derive: str) -> str:
    fields = ", ".join(f"pub f{at}: {kind}" for at, kind in enumerate(FIELD_TYPES))
    return "\n".join(f"{derive} pub struct S{n} {{ {fields} }}" for n in range(100))


def shop_query(number: int) -> str:
    return f"""
pub fn q{number}(users: &[User], items: &[Item], sales: &[Sale]) -> usize {{
    keyquery::query! {{
        SELECT u.country, i.name, SUM(i.price * s.count) AS total
        FROM sales s JOIN users u ON s.user = u.id JOIN items i ON s.item = i.id
        WHERE u.age > {number} AND i.price < 100.0
        GROUP BY u.country, i.name ORDER BY total DESC LIMIT 10
    }}.count()
}}"""


def top_ten_in_sql(dimensions: range, copy: int) -> str:
    joins = " ".join(f"JOIN dim{d} d{d} ON s.key{d} = d{d}.id" for d in dimensions)
    filters = " AND ".join(f"d{d}.size < {80 + copy + d}" for d in dimensions)
    return f"""
    keyquery::query! {{
        SELECT Total {{ d1.name, total: SUM(s.amount) }} FROM sales s {joins}
        WHERE s.amount > {copy} AND {filters}
        GROUP BY d1.name ORDER BY SUM(s.amount) DESC, d1.name LIMIT 10
    }}.all()"""


def top_ten_by_hand(dimensions: range, copy: int) -> str:
    maps = "".join(
        f"""
    let by_id{d}: HashMap<u32, &Dim{d}> =
        dim{d}.iter().filter(|d| d.size < {80 + copy + d}).map(|d| (d.id, d)).collect();"""
        for d in dimensions
    )
    probes = "\n".join(
        f"let Some(d{d}) = by_id{d}.get(&s.key{d}) else {{ continue }};"
        for d in dimensions
    )
    return f"""{maps}
    let mut totals = HashMap::<&str, i64>::new();
    for s in sales.iter().filter(|s| s.amount > {copy}) {{
        {probes}
        *totals.entry(&d1.name).or_default() += s.amount;
    }}
    let mut rows: Vec<_> =
        totals.into_iter().map(|(name, total)| Total {{ name, total }}).collect();
    rows.sort_unstable_by(|a, b| b.total.cmp(&a.total).then(a.name.cmp(b.name)));
    rows.truncate(10);
    rows"""


def top_ten(tables: int, copies: int, by_hand: bool) -> str:
    """Prints the result of each copy of a join, group and top 10.

    Copies differ in a constant of every table's filter, so that none is merged with
    another.
    """
    dimensions = range(1, tables)
    body = top_ten_by_hand if by_hand else top_ten_in_sql
    types = "".join(
        f"struct Dim{d} {{ id: u32, name: String, size: u32 }}\n" for d in dimensions
    )
    keys = "".join(f"key{d}: u32, " for d in dimensions)
    parameters = "".join(f", dim{d}: &'a [Dim{d}]" for d in dimensions)
    functions = "".join(
        f"""
#[inline(never)]
fn q{copy}<'a>(sales: &'a [Sale]{parameters}) -> Vec<Total<'a>> {{{body(dimensions, copy)}
}}"""
        for copy in range(copies)
    )
    rows = "".join(
        f"""
    let dim{d} = black_box(Vec::from_iter((0..200).map(|id| Dim{d} {{
        id, name: format!("name {{}}", id % 30), size: id * {6 * d + 1} % 100,
    }})));"""
        for d in dimensions
    )
    key_values = "".join(f"key{d}: n * {2 * d + 1} % 211, " for d in dimensions)
    arguments = "".join(f", &dim{d}" for d in dimensions)
    calls = "\n".join(
        f'println!("{{:?}}", q{copy}(&sales{arguments}));' for copy in range(copies)
    )
    return f"""
use std::{{collections::HashMap, hint::black_box}};
#[derive(Debug)]
struct Total<'a> {{ name: &'a str, total: i64 }}
struct Sale {{ {keys}amount: i64 }}
{types}{functions}
fn main() {{{rows}
    let sales = black_box(Vec::from_iter(
        (0..5000).map(|n| Sale {{ {key_values}amount: i64::from(n % 97) }}),
    ));
    {calls}
}}"""


def wide_join(tables: int, shape: str) -> str:
    """Prints the count of an inner join in which every row has one match in each table.

    A shuffled join is a chain whose tables and conditions are written in random order.
    """
    joined = range(1, tables)
    parent = {t: 0 if shape == "star" else t - 1 for t in joined}
    condition = {t: f"t{parent[t]}.key{t} = t{t}.id" for t in joined}
    if shape == "shuffled":
        shuffle = random.Random(tables).sample
        sources = ", ".join(f"rows{t} t{t}" for t in shuffle(range(tables), tables))
        conditions = " AND ".join(condition[t] for t in shuffle(joined, tables - 1))
        clauses = f"{sources} WHERE {conditions}"
    else:
        joins = " ".join(f"JOIN rows{t} t{t} ON {condition[t]}" for t in joined)
        clauses = f"rows0 t0 {joins}"

    def table(number: int) -> str:
        children = [t for t in joined if parent[t] == number]
        fields = "".join(f", key{t}: u32" for t in children)
        values = "".join(f", key{t}: (id + {t}) % {JOINED_ROWS}" for t in children)
        return f"""
    struct T{number} {{ id: u32{fields} }}
    let rows{number} =
        Vec::from_iter((0..{JOINED_ROWS}).map(|id| T{number} {{ id{values} }}));"""

    return f"""
fn main() {{{"".join(map(table, range(tables)))}
    println!("{{}}", keyquery::query!(SELECT COUNT(*) FROM {clauses}).all()[0]);
}}"""
