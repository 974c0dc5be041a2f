//! Conditions and values, on one table.

cases! {
    (emps, depts, tasks)

    one_column { SELECT e.name FROM emps e };
    every_type { SELECT e.id, e.name, e.dept, e.pay, e.nick, e.active FROM emps e };
    no_alias { SELECT emps.id FROM emps WHERE emps.active };
    lower_case { select e.id as n from emps as e where e.age >= 25 and not e.active order by n desc };
    no_from { SELECT 1 + 2 AS three, "x" AS letter, NULL AS nothing_at_all };
    rust_operators { SELECT e.id FROM emps e WHERE e.age == 21 || e.age != 22 && !e.active }
        = "SELECT id FROM emps WHERE age = 21 OR age <> 22 AND NOT active";
    not_skips_nulls [PARALLEL] { SELECT e.id FROM emps e WHERE NOT (e.bonus < 2) };
    not_of_or { SELECT e.id FROM emps e WHERE NOT (e.bonus < 2 OR e.dept = 1) };
    not_of_and { SELECT e.id FROM emps e WHERE NOT (e.bonus < 2 AND e.dept <> 1) };
    truth_tables {
        SELECT e.bonus > 0 AND e.dept > 1 AS a, e.bonus > 0 OR e.dept > 1 OR e.active AS o,
            NOT e.bonus > 0 AS n, (e.bonus > 0) IS NULL AS u, e.active AND NULL AS z
        FROM emps e
    };
    mixed_numbers { SELECT e.id FROM emps e WHERE e.pay > 2 AND e.age > e.bonus AND e.id > -1 AND e.age < 27.5 };
    text_order { SELECT e.id, e.name < e.nick AS less FROM emps e WHERE e.name >= "a" AND "c" > e.name };
    null_literals { SELECT e.id >= NULL AS a, NULL < e.name AS b, e.age + NULL AS c, NULL IS NULL AS d FROM emps e };
    null_tests { SELECT e.id FROM emps e WHERE e.nick IS NULL AND e.boss IS NOT NULL OR e.id IS NULL };
    arithmetic { SELECT e.id - e.age AS a, e.age * e.bonus AS b, e.bonus / 2 AS c, e.bonus % 3 AS d, e.pay / 2 + e.age AS f FROM emps e };
    precedence { SELECT 2 + e.age * 3 - e.id - 1 AS a, -(e.age - 25) * -2 AS b, e.age / 2 * 2.0 AS c FROM emps e };
    guarded_division { SELECT t.id FROM tasks t WHERE t.hours <> 0 AND 12 / t.hours > 2 };
    division_by_nullif { SELECT 12 / NULLIF(t.hours, 0) AS a, CASE WHEN t.hours = 0 THEN 0 ELSE 12 / t.hours END AS b FROM tasks t };
    absolute { SELECT ABS(e.bonus) AS a, ABS(e.pay) AS b, -e.id AS c, ABS(e.age - 25) AS d FROM emps e };
    casts { SELECT CAST(e.pay AS INTEGER) AS a, CAST(e.bonus + 1 AS REAL) / 2 AS b, CAST(e.active AS INTEGER) AS c FROM emps e };
    rust_casts { SELECT e.pay as i32 AS a, e.bonus as f64 / 2 AS b FROM emps e }
        = "SELECT CAST(pay AS INTEGER), CAST(bonus AS REAL) / 2 FROM emps";
    in_list { SELECT e.id FROM emps e WHERE e.dept IN (1, 3) AND e.name NOT IN ("ann", "cy") };
    in_list_with_nulls { SELECT e.dept IN (1, NULL) AS a, e.dept NOT IN (1, NULL) AS b, e.id IN (e.dept, e.boss, 2) AS c FROM emps e };
    in_empty_list { SELECT e.dept IN () AS a, e.dept NOT IN () AS b, NULL IN () AS c, NULL IN (1) AS d FROM emps e };
    in_rust_array { SELECT e.id FROM emps e WHERE e.dept NOT IN [1, 3] AND e.name IN ["ann", "bob", "cy"] }
        = "SELECT id FROM emps WHERE dept NOT IN (1, 3) AND name IN ('ann', 'bob', 'cy')";
    between { SELECT e.id FROM emps e WHERE e.age BETWEEN 22 AND 26 AND e.pay NOT BETWEEN 1 AND 2.5 };
    between_nulls { SELECT e.id BETWEEN e.dept AND e.boss AS a, e.bonus NOT BETWEEN 0 AND NULL AS b, e.name BETWEEN "a" AND "bz" AS c FROM emps e };
    like { SELECT e.name LIKE "a%" AS a, e.name LIKE "_n_" AS b, e.nick NOT LIKE "%n%" AS c, e.name LIKE "zo_" AS d, e.name LIKE "" AS f FROM emps e };
    like_escape { SELECT e.name FROM emps e WHERE e.name LIKE "%!%" ESCAPE '!' OR e.name LIKE "a#_%" ESCAPE "#" };
    like_a_column { SELECT e.name LIKE e.nick AS a, e.name LIKE NULL AS b, "ann" LIKE e.name AS c FROM emps e };
    ilike { SELECT e.name ILIKE "AN%" AS a, e.nick NOT ILIKE "A!_N" ESCAPE '!' AS b FROM emps e }
        = "SELECT lower(name) LIKE 'an%', lower(nick) NOT LIKE 'a!_n' ESCAPE '!' FROM emps";
    searched_case { SELECT CASE WHEN e.bonus > 2 THEN "high" WHEN e.bonus > 0 THEN e.name ELSE e.nick END FROM emps e };
    simple_case { SELECT CASE e.dept WHEN 1 THEN 10 WHEN e.boss THEN 20 WHEN NULL THEN 30 END FROM emps e };
    case_of_mixed_numbers {
        SELECT CASE WHEN e.active THEN e.pay ELSE 0 END AS a, CASE WHEN e.active THEN 1 ELSE 0.5 END AS b,
            CASE WHEN e.active THEN e.id WHEN e.age > 25 THEN e.bonus ELSE -1 END AS c
        FROM emps e
    };
    case_of_literals_and_a_column {
        SELECT CASE WHEN e.active THEN e.pay WHEN e.age > 25 THEN 1 ELSE 2 END AS a,
            CASE WHEN e.active THEN 1 WHEN e.age > 25 THEN e.id ELSE NULL END AS b,
            CASE WHEN e.active THEN e.age WHEN e.age > 25 THEN 1.5 ELSE 2 END AS c
        FROM emps e
    };
    nested_case { SELECT e.id FROM emps e WHERE CASE WHEN e.active THEN CASE WHEN e.bonus > 0 THEN true END ELSE e.age > 25 END };
    coalesce { SELECT COALESCE(e.dept, e.boss, 99) AS a, COALESCE(e.nick, "none") AS b, COALESCE(NULL, e.bonus, e.pay) AS c, COALESCE(e.dept, -1) AS d FROM emps e };
    nullif { SELECT NULLIF(e.name, "ann") AS a, NULLIF(e.dept, e.boss) AS b, NULLIF(e.age, NULL) AS c, NULLIF(1, e.bonus) AS d FROM emps e };
    nested_fields { SELECT e.home.city, e.home.zip + 1 AS zip FROM emps e WHERE e.home.city <> "Oslo" OR e.home IS NULL }
        = "SELECT home_city, home_zip + 1 FROM emps WHERE home_city <> 'Oslo' OR home_city IS NULL";
    methods { SELECT e.name.to_ascii_uppercase() AS loud FROM emps e WHERE e.name.chars().count() > 2 }
        = "SELECT upper(name) FROM emps WHERE length(name) > 2";
    constant_conditions { SELECT e.id FROM emps e WHERE 1 = 1 AND (2 < 1 OR e.active) AND TRUE };
}
