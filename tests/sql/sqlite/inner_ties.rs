//! Subqueries whose only tie to the outer row is inside an `IN` or `EXISTS` of their own.

cases! {
    (emps, depts, tasks)

    by_in [PARALLEL] { SELECT d.id, (SELECT COUNT(*) FROM emps e WHERE e.age > 21 AND e.boss IN (SELECT t.emp FROM tasks t WHERE t.dept = d.id)) AS n FROM depts d };
    by_in_of_groups { SELECT d.id, (SELECT SUM(e.age) FROM emps e WHERE e.id IN (SELECT MAX(t.emp) FROM tasks t WHERE t.dept < d.id GROUP BY t.tag) HAVING COUNT(*) > 0) AS n FROM depts d };
    by_row_in { SELECT e.id, (SELECT COUNT(*) FROM tasks t WHERE (t.emp, e.age, t.dept) IN (SELECT o.boss, o.age, o.dept FROM emps o WHERE o.nick = e.nick)) AS n FROM emps e };
    by_exists [PARALLEL] { SELECT e.id FROM emps e WHERE EXISTS (SELECT 1 FROM depts d WHERE EXISTS (SELECT 1 FROM emps o WHERE o.dept = d.id AND o.name = d.name AND o.boss = e.boss)) };
    of_an_outer_join { SELECT e.id, (SELECT COUNT(d.id) FROM depts d RIGHT JOIN tasks t ON d.id = t.dept WHERE t.hours < e.bonus AND t.emp IN (SELECT o.id FROM emps o WHERE o.boss = e.id AND o.dept <> t.dept)) AS n FROM emps e };
    tie_two_deep { SELECT d.id, (SELECT COUNT(*) FROM tasks t WHERE EXISTS (SELECT 1 FROM emps e WHERE e.id = t.emp AND e.boss IN (SELECT b.id FROM emps b WHERE b.dept = d.id))) AS n FROM depts d };
    link_two_deep { SELECT d.id, (SELECT COUNT(*) FROM tasks t WHERE EXISTS (SELECT 1 FROM emps b WHERE b.dept = d.id AND t.emp IN (SELECT e.id FROM emps e WHERE e.boss = b.id))) AS n FROM depts d };
}
