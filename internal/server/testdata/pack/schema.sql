CREATE TABLE animal (
  name   text PRIMARY KEY,
  legs   int NOT NULL,
  weight int NOT NULL
);
