//! Subqueries in `FROM`, `WITH`, and set operations.

cases! {
    (emps, depts, tasks)

    in_from { SELECT x.name, x.twice FROM (SELECT e.name, e.bonus * 2 AS twice FROM emps e WHERE e.active) x WHERE x.twice > 0 };
    whole_rows { SELECT x.id, x.nick FROM (SELECT * FROM emps e ORDER BY e.pay, e.id LIMIT 5) AS x WHERE x.active };
    star_of_a_subquery { SELECT * FROM (SELECT e.dept, COUNT(*) AS n FROM emps e GROUP BY e.dept) x WHERE x.n > 1 };
    aggregate_of_aggregates [PARALLEL] { SELECT x.n, COUNT(*) AS depts FROM (SELECT t.dept, COUNT(*) AS n FROM tasks t GROUP BY t.dept) x GROUP BY x.n };
    joined_to_groups { SELECT e.id FROM emps e JOIN (SELECT o.dept, MAX(o.pay) AS top FROM emps o GROUP BY o.dept) m ON m.dept = e.dept AND m.top = e.pay };
    left_joined { SELECT d.id, x.tag, COALESCE(x.n, 0) AS n FROM depts d LEFT JOIN (SELECT t.dept, MIN(t.tag) AS tag, COUNT(*) AS n FROM tasks t GROUP BY t.dept) x ON x.dept = d.id };
    full_join_of_subqueries { SELECT a.name, b.city FROM (SELECT DISTINCT e.name FROM emps e) a FULL JOIN (SELECT DISTINCT d.city FROM depts d) b ON a.name = b.city };
    three_deep { SELECT MAX(z.c) FROM (SELECT y.b + 1 AS c FROM (SELECT x.a * 2 AS b FROM (SELECT e.age AS a FROM emps e) x) y) z };
    with { WITH rich AS (SELECT e.id, e.dept FROM emps e WHERE e.pay > 2) SELECT rich.id, d.name FROM rich JOIN depts d ON d.id = rich.dept };
    with_column_names { WITH load (who, total) AS (SELECT t.emp, SUM(t.hours) FROM tasks t GROUP BY 1) SELECT l.who FROM load l WHERE l.total = (SELECT MAX(m.total) FROM load m) };
    with_chain { WITH a AS (SELECT * FROM emps e WHERE e.active), b AS (SELECT a.name, COUNT(*) AS n FROM a GROUP BY a.name) SELECT a.id, b.n FROM a, b WHERE a.name = b.name };
    with_self_join { WITH s AS (SELECT t.dept, COUNT(*) AS n FROM tasks t GROUP BY t.dept) SELECT a.dept, b.dept AS other FROM s a JOIN s b ON a.n = b.n AND a.dept < b.dept };
    with_hiding_a_table { WITH depts AS (SELECT t.dept AS id FROM tasks t) SELECT COUNT(*) FROM depts d WHERE d.id > 1 };
    with_unused { WITH idle AS (SELECT d.id FROM depts d) SELECT e.id FROM emps e };
    with_in_a_subquery { SELECT d.id, (WITH own AS (SELECT e.pay FROM emps e WHERE e.dept = d.id) SELECT COUNT(*) FROM own a WHERE a.pay > (SELECT AVG(b.pay) FROM own b)) AS n FROM depts d };
    with_on_both_sides { WITH x AS (SELECT e.id, e.boss FROM emps e) SELECT x.id FROM x EXCEPT SELECT x.boss FROM x };
    union [PARALLEL] { SELECT e.dept FROM emps e UNION SELECT t.dept FROM tasks t };
    union_all { SELECT e.name, e.bonus FROM emps e UNION ALL SELECT d.city, d.budget FROM depts d };
    union_of_mixed_numbers { SELECT e.age AS n FROM emps e UNION SELECT t.cost FROM tasks t UNION SELECT d.id FROM depts d ORDER BY n ASC };
    union_with_literals { SELECT "emp" AS kind, e.id, NULL AS city FROM emps e UNION ALL SELECT "dept", 0, d.city FROM depts d };
    union_sorted_and_cut { SELECT e.name, e.id FROM emps e UNION SELECT d.name, d.id FROM depts d ORDER BY name DESC, 2 LIMIT 6 OFFSET 1 };
    union_of_totals { SELECT t.tag, COUNT(*) AS n FROM tasks t GROUP BY t.tag UNION ALL SELECT NULL, COUNT(*) FROM tasks t };
    union_in_from { SELECT u.name, COUNT(*) AS n FROM (SELECT e.name FROM emps e UNION ALL SELECT d.name FROM depts d) u GROUP BY u.name };
    intersect_keeps_null { SELECT e.nick FROM emps e INTERSECT SELECT d.city FROM depts d };
    intersect_rows { SELECT e.id, e.dept FROM emps e INTERSECT SELECT t.emp, t.dept FROM tasks t };
    except { SELECT e.dept, e.name FROM emps e EXCEPT SELECT d.id, d.name FROM depts d };
    left_to_right { SELECT e.boss FROM emps e UNION ALL SELECT t.emp FROM tasks t EXCEPT SELECT d.id FROM depts d };
    intersect_binds_tighter { SELECT e.boss FROM emps e UNION SELECT t.dept FROM tasks t INTERSECT SELECT d.id FROM depts d }
        = "SELECT dept FROM tasks INTERSECT SELECT id FROM depts UNION SELECT boss FROM emps";
    sides_with_limits { (SELECT e.id FROM emps e ORDER BY e.id DESC LIMIT 2) UNION ALL (SELECT t.id FROM tasks t ORDER BY t.id LIMIT 2) }
        = "SELECT * FROM (SELECT id FROM emps ORDER BY id DESC LIMIT 2) UNION ALL SELECT * FROM (SELECT id FROM tasks ORDER BY id LIMIT 2)";
}
