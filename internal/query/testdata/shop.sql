CREATE TABLE dept (id int PRIMARY KEY, name varchar(20) NOT NULL UNIQUE, city char(10));
CREATE TABLE emp (
  id int PRIMARY KEY,
  name varchar(20),
  dept_id int REFERENCES dept (id),
  pay numeric(8,2),
  rate double precision,
  hired date,
  seen timestamp NULL,
  active boolean
);
CREATE TABLE log (emp_id int, year int, value int, date date, position int, timestamp int, start time);
CREATE VIEW rich AS SELECT id, name FROM emp WHERE pay > 100;
