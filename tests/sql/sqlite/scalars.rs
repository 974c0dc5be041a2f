//! Subqueries that stand for one value.

cases! {
    (emps, depts, tasks)

    in_where { SELECT e.id FROM emps e WHERE e.pay > (SELECT AVG(o.pay) FROM emps o) };
    in_select { SELECT e.id, e.age - (SELECT MIN(o.age) FROM emps o) AS older, (SELECT MAX(d.name) FROM depts d) AS name FROM emps e };
    in_having { SELECT t.tag FROM tasks t GROUP BY t.tag HAVING SUM(t.hours) > (SELECT SUM(u.hours) FROM tasks u) / 5.0 };
    in_order_by { SELECT e.id FROM emps e ORDER BY (SELECT COUNT(*) FROM tasks t WHERE t.emp = e.id) DESC, e.id };
    in_group_by { SELECT (SELECT COUNT(*) FROM tasks t WHERE t.emp = e.id) AS load, COUNT(*) AS n FROM emps e GROUP BY 1 };
    in_an_aggregate { SELECT e.active, SUM((SELECT MAX(t.hours) FROM tasks t WHERE t.emp = e.id)) AS hours FROM emps e GROUP BY e.active };
    without_from { SELECT (SELECT COUNT(*) FROM emps e) AS a, (SELECT t.tag FROM tasks t WHERE t.id = 5) AS b };
    count_of_no_match [PARALLEL] { SELECT e.id FROM emps e WHERE (SELECT COUNT(*) FROM tasks t WHERE t.emp = e.id) = 0 };
    lookup { SELECT e.id, (SELECT b.name FROM emps b WHERE b.id = e.boss) AS boss FROM emps e };
    above_own_average [PARALLEL] { SELECT e.id FROM emps e WHERE e.pay > (SELECT AVG(o.pay) FROM emps o WHERE o.dept = e.dept) };
    best_of_each { SELECT d.id, (SELECT e.name FROM emps e WHERE e.dept = d.id ORDER BY e.pay DESC, e.id LIMIT 1) AS best FROM depts d };
    by_inequality { SELECT e.id, (SELECT COUNT(*) FROM emps o WHERE o.bonus < e.bonus) AS below FROM emps e };
    by_computed_key { SELECT e.id, (SELECT SUM(t.cost) FROM tasks t WHERE t.hours = e.age - 22) AS cost FROM emps e };
    by_text_key { SELECT e.id, (SELECT MAX(d.budget) FROM depts d WHERE d.name = e.nick) AS budget FROM emps e };
    outer_column_in_the_result { SELECT e.id, (SELECT MAX(t.hours + e.age) + e.id FROM tasks t WHERE t.dept = e.dept) AS x FROM emps e };
    outer_condition_alone { SELECT e.id, (SELECT COUNT(*) FROM tasks t WHERE t.dept = e.dept AND e.active) AS n FROM emps e };
    only_outer_columns { SELECT (SELECT e.age + 1) FROM emps e };
    on_a_group_key { SELECT t.dept, COUNT(*) AS n, (SELECT COUNT(*) FROM emps e WHERE e.dept = t.dept) AS staff FROM tasks t GROUP BY t.dept };
    having_on_a_group_key { SELECT t.dept FROM tasks t GROUP BY t.dept HAVING COUNT(*) > (SELECT COUNT(*) FROM emps e WHERE e.dept < t.dept) };
    two_levels { SELECT d.id, (SELECT COUNT(*) FROM emps e WHERE e.dept = d.id AND e.pay > (SELECT AVG(t.cost) FROM tasks t WHERE t.emp = e.id)) AS n FROM depts d };
    skipping_a_level { SELECT d.id, (SELECT COUNT(*) FROM emps e WHERE e.pay > (SELECT AVG(t.cost) FROM tasks t WHERE t.dept = d.id)) AS n FROM depts d };
    shadowed_alias { SELECT e.id FROM emps e WHERE e.age = (SELECT MAX(e.age) FROM emps e WHERE e.active) };
    selected_and_sorted_by { SELECT e.id, COALESCE((SELECT MIN(t.tag) FROM tasks t WHERE t.emp = e.id), "none") AS first_tag FROM emps e ORDER BY first_tag, e.id LIMIT 9 };
    as_subject_of_case { SELECT CASE (SELECT COUNT(*) FROM tasks t WHERE t.id < e.id AND t.hours = 1) WHEN 0 THEN "none" WHEN 1 THEN "one" ELSE "many" END FROM emps e };
    correlated_in_on { SELECT d.id, (SELECT COUNT(t.id) FROM emps e LEFT JOIN tasks t ON t.emp = e.id AND t.dept = d.id) AS n FROM depts d };
    correlated_in_from { SELECT d.id, (SELECT SUM(x.pay) FROM (SELECT e.pay FROM emps e WHERE e.dept = d.id ORDER BY e.pay DESC LIMIT 2) x) AS top FROM depts d };
    as_a_join_key { SELECT d.id, e.id AS emp FROM depts d JOIN emps e ON e.id = (SELECT MIN(o.id) FROM emps o WHERE o.dept = d.id) };
    of_own_collection { SELECT e.id, (SELECT MAX(s.level) FROM e.skills s) AS best FROM emps e }
        = "SELECT e.id, (SELECT MAX(level) FROM skills WHERE emp = e.id) FROM emps e";
}
