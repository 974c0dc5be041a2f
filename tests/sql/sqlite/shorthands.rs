//! Forms that other SQL could say at more length. Where SQLite lacks one, it gets that.

cases! {
    (emps, depts, tasks)

    bare_columns { SELECT name, age * 2 FROM emps WHERE pay > (SELECT AVG(cost) FROM tasks) ORDER BY id LIMIT 5 };
    brackets_at_the_start { SELECT ALL e.id, d.id FROM ((emps e CROSS JOIN depts d)) WHERE e.dept = d.id };
    brackets_on_the_optional_side { SELECT e.id, t.id, d.name FROM emps e LEFT JOIN (tasks t JOIN depts d ON d.id = t.dept) ON t.emp = e.id AND d.budget > 2 };
    brackets_around_an_outer_join { SELECT e.id, t.id, d.name FROM emps e JOIN (tasks t FULL JOIN depts d ON d.id = t.dept) ON d.id = e.dept };
    brackets_around_an_inner_join { SELECT e.id, t.id, d.name FROM emps e JOIN (tasks t JOIN depts d ON d.id = t.dept) ON t.emp = e.id };
    using_twice { SELECT dept, e.id, t.id, x.id FROM emps e LEFT JOIN tasks t USING (dept) JOIN tasks x USING (dept) WHERE x.hours > 5 AND dept > 0 };
    using_in_a_full_join { SELECT id, name, e.age, d.city FROM emps e FULL JOIN depts d USING (id, name) };
    using_in_a_right_join { SELECT id, COUNT(e.age) FROM emps e RIGHT JOIN depts d USING (id) GROUP BY id };

    distinct_from { SELECT e.bonus IS DISTINCT FROM e.dept, e.nick IS NOT DISTINCT FROM e.name, e.boss IS DISTINCT FROM NULL, e.bonus > 1 IS NOT TRUE FROM emps e }
        = "SELECT bonus IS NOT dept, nick IS name, boss IS NOT NULL, (bonus > 1) IS NOT TRUE FROM emps";
    null_safe_join { SELECT e.id, d.name FROM emps e LEFT JOIN depts d ON (e.bonus, e.nick) IS NOT DISTINCT FROM (d.budget, d.city) };
    null_safe_tie { SELECT e.id, (SELECT COUNT(*) FROM tasks t WHERE t.emp IS NOT DISTINCT FROM e.boss) FROM emps e };

    rows_compared { SELECT (e.dept, e.bonus) < (2, 1), (e.dept, e.bonus, e.age) >= (e.boss, 1, 25), (e.dept, e.nick) <> (1, "ann") FROM emps e };
    row_in_a_list { SELECT (e.dept, e.bonus) NOT IN ((1, 2), (3, NULL)) FROM emps e }
        = "SELECT (dept, bonus) NOT IN (VALUES (1, 2), (3, NULL)) FROM emps";
    row_in_a_subquery { SELECT e.id, (e.dept, e.bonus, e.nick) IN (SELECT d.id, d.budget, d.city FROM depts d) FROM emps e };
    row_in_a_correlated_subquery { SELECT e.id FROM emps e WHERE (e.boss, e.pay) NOT IN (SELECT t.emp, t.cost FROM tasks t WHERE t.dept = e.dept) };

    any_and_all { SELECT e.bonus > ALL (SELECT d.budget FROM depts d WHERE d.id = e.dept), e.pay <= ANY (SELECT t.cost FROM tasks t) FROM emps e }
        = "SELECT (SELECT NULLIF(COALESCE(MIN(COALESCE(e.bonus > d.budget, 0.5)), 1), 0.5) FROM depts d WHERE d.id = e.dept),
            (SELECT NULLIF(COALESCE(MAX(COALESCE(e.pay <= t.cost, 0.5)), 0), 0.5) FROM tasks t) FROM emps e";
    equal_to_all { SELECT e.dept = ALL (SELECT t.dept FROM tasks t WHERE t.emp = e.id), e.nick <> SOME (SELECT d.city FROM depts d WHERE d.id = e.dept) FROM emps e }
        = "SELECT (SELECT NULLIF(COALESCE(MIN(COALESCE(e.dept = t.dept, 0.5)), 1), 0.5) FROM tasks t WHERE t.emp = e.id),
            (SELECT NULLIF(COALESCE(MAX(COALESCE(e.nick <> d.city, 0.5)), 0), 0.5) FROM depts d WHERE d.id = e.dept) FROM emps e";
    any_as_in { SELECT e.boss = ANY (SELECT t.emp FROM tasks t), e.dept <> ALL (SELECT d.budget FROM depts d) FROM emps e }
        = "SELECT boss IN (SELECT emp FROM tasks), dept NOT IN (SELECT budget FROM depts) FROM emps";

    values_as_a_table { SELECT e.id, v.column2 FROM emps e JOIN (VALUES (1, "one"), (2, NULL), (3.0, "three")) v ON v.column1 = e.dept };
    qualify { SELECT e.dept, COUNT(*) AS n FROM emps e GROUP BY e.dept QUALIFY RANK() OVER (ORDER BY n DESC) <= 2 }
        = "SELECT dept, n FROM (SELECT dept, COUNT(*) AS n, RANK() OVER (ORDER BY COUNT(*) DESC) AS r FROM emps GROUP BY dept) WHERE r <= 2";
    distinct_on { SELECT DISTINCT ON (dept) dept, id, COUNT(*) OVER () FROM emps ORDER BY dept, pay DESC, id }
        = "SELECT dept, id, n FROM (SELECT *, COUNT(*) OVER () AS n, ROW_NUMBER() OVER (PARTITION BY dept ORDER BY pay DESC, id) AS r FROM emps) WHERE r = 1 ORDER BY dept ASC";
    rollup [PARALLEL] { SELECT e.dept, e.nick, COUNT(e.dept), GROUPING(e.dept, e.nick) FROM emps e GROUP BY ROLLUP (e.dept, e.nick) }
        = "SELECT dept, nick, COUNT(dept), 0 FROM emps GROUP BY dept, nick UNION ALL SELECT dept, NULL, COUNT(dept), 1 FROM emps GROUP BY dept
            UNION ALL SELECT NULL, NULL, COUNT(dept), 3 FROM emps";
    rollup_beside_a_key { SELECT age / 5 AS band, active, MAX(pay) FROM emps GROUP BY ROLLUP (band), active HAVING COUNT(*) > 1 }
        = "SELECT age / 5, active, MAX(pay) FROM emps GROUP BY 1, 2 HAVING COUNT(*) > 1 UNION ALL SELECT NULL, active, MAX(pay) FROM emps GROUP BY 2 HAVING COUNT(*) > 1";

    recursion_counts { WITH RECURSIVE t (n) AS (VALUES (1) UNION ALL SELECT n + 1 FROM t WHERE n < 5) SELECT n FROM t };
    recursion_ends_on_a_cycle { WITH RECURSIVE up (id, boss) AS (SELECT e.id, e.boss FROM emps e WHERE e.active UNION SELECT up.id, e.boss FROM emps e JOIN up ON up.boss = e.id) SELECT up.id, up.boss FROM up };
    recursion_widens_its_columns { WITH RECURSIVE down AS (SELECT e.id, NULL AS above, e.name, 0 AS depth FROM emps e WHERE e.boss IS NULL UNION ALL SELECT e.id, d.name, e.name, d.depth + 1 FROM down d JOIN emps e ON e.boss = d.id) SELECT d.id, d.above, d.depth FROM down d };
    recursion_for_each_row { SELECT e.id, (WITH RECURSIVE up (id) AS (SELECT e.boss UNION SELECT x.boss FROM up JOIN emps x ON x.id = up.id) SELECT COUNT(*) FROM up) FROM emps e };
}
