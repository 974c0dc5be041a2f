//! Large queries and structs compile with the default recursion limit.

use keyquery::prelude::*;

#[derive(Keypath)]
struct Link {
    id: u32,
    next: u32,
}

fn links() -> Vec<Link> {
    (0..1000).map(|id| Link { id, next: id + 1 }).collect()
}

/// Joins `links` once for each name, each time on the `next` of the row joined before.
macro_rules! follow {
    ($links:ident: $($join:ident)*) => {
        $links.lazy_query().join(&$links, Link::next(), Link::id())
            $(.$join(&$links, right(Link::next()), Link::id()))*
    };
}

#[test]
fn sixteen_joins() {
    let links = links();
    let inner = follow!(links:
        join join join join join join join join join join join join join join join);
    assert_eq!(inner.agg((count(), min(right(Link::id())))), (984, Some(16)));
    let outer = follow!(links:
        left_join left_join left_join left_join left_join left_join left_join left_join
        left_join left_join left_join left_join left_join left_join left_join);
    assert_eq!(outer.agg((count(), count_values(right(Link::id())))), (999, 984));
}

/// Calls `method` on `start` with a condition on each number below 60.
macro_rules! sixty {
    ($start:expr, $method:ident, $test:ident) => {
        sixty!($start, $method, $test:
            0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32
            33 34 35 36 37 38 39 40 41 42 43 44 45 46 47 48 49 50 51 52 53 54 55 56 57 58 59)
    };
    ($start:expr, $method:ident, $test:ident: $($n:literal)*) => {
        $start$(.$method(Link::id().$test($n)))*
    };
}

#[test]
fn sixty_conditions() {
    let links = links();
    assert_eq!(links.lazy_query().filter(sixty!(Link::id().lt(100), and, ne)).count(), 40);
    assert_eq!(links.lazy_query().filter(sixty!(Link::id().eq(100), or, eq)).count(), 61);
    assert_eq!(sixty!(links.lazy_query(), filter, ne).count(), 940);
}

macro_rules! wide {
    ($($field:ident)*) => {
        #[derive(Keypath, Default)]
        struct Wide {
            $($field: Option<u32>,)*
        }
    };
}
wide! {
    f0 f1 f2 f3 f4 f5 f6 f7 f8 f9 f10 f11 f12 f13 f14 f15 f16 f17 f18 f19 f20 f21 f22 f23 f24 f25
    f26 f27 f28 f29 f30 f31 f32 f33 f34 f35 f36 f37 f38 f39 f40 f41 f42 f43 f44 f45 f46 f47 f48 f49
    f50 f51 f52 f53 f54 f55 f56 f57 f58 f59 f60 f61 f62 f63 f64 f65 f66 f67 f68 f69 f70 f71 f72 f73
    f74 f75 f76 f77 f78 f79 f80 f81 f82 f83 f84 f85 f86 f87 f88 f89 f90 f91 f92 f93 f94 f95 f96 f97
    f98 f99 f100 f101 f102 f103 f104 f105 f106 f107 f108 f109 f110 f111 f112 f113 f114 f115 f116
    f117 f118 f119 f120 f121 f122 f123 f124 f125 f126 f127 f128 f129 f130 f131 f132 f133 f134 f135
    f136 f137 f138 f139 f140 f141 f142 f143 f144 f145 f146 f147 f148 f149 f150 f151 f152 f153 f154
    f155 f156 f157 f158 f159 f160 f161 f162 f163 f164 f165 f166 f167 f168 f169 f170 f171 f172 f173
    f174 f175 f176 f177 f178 f179 f180 f181 f182 f183 f184 f185 f186 f187 f188 f189 f190 f191 f192
    f193 f194 f195 f196 f197 f198 f199
}

#[test]
fn two_hundred_fields() {
    let rows = [Wide { f199: Some(7), ..Wide::default() }];
    assert_eq!(rows.query().select((Wide::f0(), Wide::f199())), [(None, Some(7))]);
}
