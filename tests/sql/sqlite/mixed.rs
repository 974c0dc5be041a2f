//! Features that meet in one query.

cases! {
    (emps, depts, tasks)

    totals_of_a_left_join { SELECT COUNT(*) AS a, COUNT(s.name) AS b, MAX(t.cost) AS c FROM emps e LEFT JOIN tasks t ON t.emp = e.id LEFT JOIN depts s ON s.id = t.dept };
    totals_of_a_full_join [PARALLEL] { SELECT COUNT(DISTINCT d.name) AS a, SUM(e.pay) AS b FROM emps e FULL JOIN depts d ON e.dept = d.id };
    negative_limit { SELECT e.id FROM emps e ORDER BY e.id LIMIT -1 OFFSET -2 };
    distinct_over_a_window { SELECT e.id, COUNT(DISTINCT e.name) OVER (PARTITION BY e.age) AS n FROM emps e }
        = "SELECT id, (SELECT COUNT(DISTINCT name) FROM emps WHERE age = e.age) FROM emps e";
    window_over_a_union { SELECT u.n, DENSE_RANK() OVER (ORDER BY u.n DESC) AS r FROM (SELECT e.bonus AS n FROM emps e UNION ALL SELECT t.hours FROM tasks t) u };
    window_over_a_full_join { SELECT d.name, SUM(e.age) OVER (PARTITION BY d.name) AS ages FROM emps e FULL JOIN depts d ON e.dept = d.id };
    window_of_a_subquery { SELECT e.id, RANK() OVER (ORDER BY (SELECT COUNT(*) FROM tasks t WHERE t.emp = e.id)) AS r FROM emps e };
    share_of_the_total { SELECT t.tag, 100.0 * COUNT(*) / SUM(COUNT(*)) OVER () AS share FROM tasks t GROUP BY t.tag ORDER BY share DESC, t.tag };
    exists_in_a_filter { SELECT e.active, COUNT(*) FILTER (WHERE EXISTS (SELECT 1 FROM tasks t WHERE t.emp = e.id)) AS busy FROM emps e GROUP BY e.active };
    exists_after_a_right_join { SELECT e.id, d.name FROM emps e RIGHT JOIN depts d ON e.dept = d.id WHERE NOT EXISTS (SELECT 1 FROM tasks t WHERE t.emp = e.id) };
    exists_in_a_full_joins_on { SELECT e.id, d.name FROM emps e FULL JOIN depts d ON e.dept = d.id AND EXISTS (SELECT 1 FROM tasks t WHERE t.dept = d.id AND t.emp = e.id) };
    either_of_two_subqueries { SELECT e.id FROM emps e WHERE NOT (EXISTS (SELECT 1 FROM tasks t WHERE t.emp = e.id) OR e.dept IN (SELECT d.id FROM depts d WHERE d.name = e.name)) };
    correlated_left_join { SELECT d.id, (SELECT COUNT(t.id) FROM emps e LEFT JOIN tasks t ON t.emp = e.id WHERE t.dept = d.id) AS n FROM depts d };
    correlated_right_join { SELECT d.id, (SELECT COUNT(*) FROM emps e RIGHT JOIN tasks t ON t.emp = e.id AND e.dept = d.id WHERE e.id IS NULL) AS n FROM depts d };
    correlated_distinct { SELECT e.id FROM emps e WHERE e.name IN (SELECT DISTINCT d.name FROM depts d WHERE d.id = e.dept ORDER BY 1 LIMIT 2) };
    having_the_greatest_count { SELECT t.dept FROM tasks t GROUP BY t.dept HAVING COUNT(*) = (SELECT MAX(c.n) FROM (SELECT COUNT(*) AS n FROM tasks u GROUP BY u.dept) c) };
    aggregate_in_a_subquery { SELECT e.dept FROM emps e GROUP BY e.dept HAVING MAX(e.bonus) IN (SELECT d.budget FROM depts d WHERE d.id = e.dept) };
    with_in_from_and_in_where { WITH big AS (SELECT * FROM depts d WHERE d.budget > 2) SELECT e.id, b.name FROM emps e LEFT JOIN big b ON b.id = e.dept WHERE e.boss NOT IN (SELECT c.id FROM big c) };
    not_between_across_tables { SELECT e.id, d.name FROM emps e JOIN depts d ON e.dept = d.id WHERE NOT (e.bonus BETWEEN 0 AND d.budget AND e.active OR d.city = "Oslo") };
    own_collection_without_on { SELECT s.tag, COUNT(DISTINCT e.name) AS n FROM emps e JOIN e.skills s GROUP BY s.tag }
        = "SELECT s.tag, COUNT(DISTINCT e.name) FROM emps e JOIN skills s ON s.emp = e.id GROUP BY s.tag";
}
