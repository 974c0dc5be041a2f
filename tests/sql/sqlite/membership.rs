//! `IN` and `EXISTS` with subqueries.

cases! {
    (emps, depts, tasks)

    in_subquery [PARALLEL] { SELECT e.id FROM emps e WHERE e.dept IN (SELECT d.id FROM depts d WHERE d.budget > 2) };
    not_in { SELECT e.id FROM emps e WHERE e.dept NOT IN (SELECT d.id FROM depts d) };
    not_in_with_nulls { SELECT e.id FROM emps e WHERE e.id NOT IN (SELECT t.emp FROM tasks t WHERE t.hours > 5) };
    in_as_a_value { SELECT e.nick IN (SELECT d.city FROM depts d) AS a, e.boss NOT IN (SELECT t.emp FROM tasks t) AS b FROM emps e };
    literal_in { SELECT 3 IN (SELECT t.emp FROM tasks t) AS a, "ann" IN (SELECT e.name FROM emps e) AS b, NULL IN (SELECT d.id FROM depts d) AS c };
    arithmetic_in { SELECT e.id FROM emps e WHERE e.age - 24 IN (SELECT t.dept FROM tasks t) AND ABS(e.bonus) IN (SELECT d.id FROM depts d) };
    in_arithmetic { SELECT e.id FROM emps e WHERE e.age IN (SELECT t.hours + 20 FROM tasks t WHERE t.tag = "fix") };
    in_grouped { SELECT d.name FROM depts d WHERE d.id IN (SELECT t.dept FROM tasks t GROUP BY t.dept HAVING SUM(t.hours) > 4) };
    in_top_k { SELECT t.id FROM tasks t WHERE t.emp IN (SELECT e.id FROM emps e ORDER BY e.pay DESC, e.id LIMIT 3) };
    in_union { SELECT e.id FROM emps e WHERE e.id IN (SELECT t.emp FROM tasks t UNION SELECT d.id FROM depts d) };
    in_nested { SELECT t.id FROM tasks t WHERE t.emp IN (SELECT e.id FROM emps e WHERE e.dept IN (SELECT d.id FROM depts d WHERE d.city = "Oslo")) };
    in_correlated { SELECT e.id, e.dept IN (SELECT t.dept FROM tasks t WHERE t.emp = e.id) AS works FROM emps e };
    not_in_correlated { SELECT e.id FROM emps e WHERE e.pay NOT IN (SELECT t.cost FROM tasks t WHERE t.dept = e.dept AND t.hours > e.bonus) };
    in_under_or { SELECT e.id FROM emps e WHERE e.age = 20 OR e.id IN (SELECT b.boss FROM emps b) };
    in_having { SELECT t.dept, COUNT(*) AS n FROM tasks t GROUP BY t.dept HAVING t.dept IN (SELECT d.id FROM depts d) };
    in_on { SELECT e.id, d.name FROM emps e LEFT JOIN depts d ON d.id = e.dept AND d.id IN (SELECT t.dept FROM tasks t WHERE t.emp = e.id) };
    exists [PARALLEL] { SELECT e.id FROM emps e WHERE EXISTS (SELECT * FROM tasks t WHERE t.emp = e.id AND t.hours > 2) };
    not_exists [PARALLEL] { SELECT e.id FROM emps e WHERE NOT EXISTS (SELECT 1 FROM depts d WHERE d.id = e.dept) };
    exists_uncorrelated { SELECT e.id FROM emps e WHERE EXISTS (SELECT 1 FROM depts d WHERE d.budget = 7) };
    exists_by_inequality { SELECT e.id FROM emps e WHERE NOT EXISTS (SELECT 1 FROM emps o WHERE o.pay > e.pay) };
    exists_by_key_and_more { SELECT e.id FROM emps e WHERE EXISTS (SELECT 1 FROM emps o WHERE o.dept = e.dept AND o.name = e.name AND o.id <> e.id) };
    exists_as_a_value { SELECT d.id, CASE WHEN EXISTS (SELECT 1 FROM emps e WHERE e.dept = d.id) THEN "busy" ELSE "idle" END AS state FROM depts d };
    exists_of_an_aggregate { SELECT e.id FROM emps e WHERE EXISTS (SELECT COUNT(*) FROM tasks t WHERE t.emp = e.id) };
    exists_with_having { SELECT d.id FROM depts d WHERE EXISTS (SELECT 1 FROM tasks t WHERE t.dept = d.id GROUP BY t.tag HAVING COUNT(*) > 1) };
    exists_with_offset { SELECT d.id FROM depts d WHERE EXISTS (SELECT 1 FROM tasks t WHERE t.dept = d.id ORDER BY t.id LIMIT 1 OFFSET 2) };
    exists_of_a_join { SELECT d.id FROM depts d WHERE EXISTS (SELECT 1 FROM emps e JOIN tasks t ON t.emp = e.id WHERE e.dept = d.id AND t.hours > d.budget) };
    exists_after_a_left_join { SELECT t.id FROM tasks t LEFT JOIN emps e ON t.emp = e.id WHERE NOT EXISTS (SELECT 1 FROM depts d WHERE d.id = e.dept) };
    exists_on_two_tables { SELECT e.id, d.name FROM emps e JOIN depts d ON e.dept = d.id WHERE EXISTS (SELECT 1 FROM tasks t WHERE t.emp = e.id AND t.dept = d.id) };
    for_all {
        SELECT d.id FROM depts d WHERE NOT EXISTS (
            SELECT 1 FROM emps e WHERE e.dept = d.id AND NOT EXISTS (SELECT 1 FROM tasks t WHERE t.emp = e.id AND t.dept = d.id))
    };
    exists_in_own_collection { SELECT e.id FROM emps e WHERE EXISTS (SELECT 1 FROM e.skills s WHERE s.level > 1) }
        = "SELECT e.id FROM emps e WHERE EXISTS (SELECT 1 FROM skills s WHERE s.emp = e.id AND s.level > 1)";
    exists_of_a_correlated_union { SELECT e.id FROM emps e WHERE EXISTS (SELECT t.dept FROM tasks t WHERE t.emp = e.id INTERSECT SELECT d.id FROM depts d WHERE d.budget > e.bonus) };
}
