CREATE TABLE department (
  id     int PRIMARY KEY,
  name   varchar(30) NOT NULL UNIQUE,
  city   varchar(30) NOT NULL,
  budget int NOT NULL
);

CREATE TABLE employee (
  id            int PRIMARY KEY,
  name          varchar(40) NOT NULL,
  job           varchar(20) NOT NULL,
  salary        int NOT NULL CHECK (salary > 0),
  bonus         int,
  hired         date NOT NULL,
  department_id int REFERENCES department,
  manager_id    int REFERENCES employee
);

CREATE TABLE project (
  id            int PRIMARY KEY,
  name          varchar(30) NOT NULL UNIQUE,
  department_id int NOT NULL REFERENCES department,
  lead_id       int REFERENCES employee
);

CREATE TABLE assignment (
  employee_id int REFERENCES employee,
  project_id  int REFERENCES project,
  hours       int NOT NULL CHECK (hours > 0),
  PRIMARY KEY (employee_id, project_id)
);
