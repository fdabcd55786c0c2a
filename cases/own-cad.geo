// The inside of a car-bottom furnace with its forgings, in millimetres. This writes own-cad.step:
//   gmsh own-cad.geo -parse_and_exit
SetFactory("OpenCASCADE");
length = 5000; width = 2600; height = 1900;

// Solid 1: the chamber above the car, with four burner tunnels in the side walls and a flue in the back wall.
Box(1) = {0, -width / 2, 0, length, width, height};
tunnel = 200; bore = 160;
For i In {0:3}
  side = 1 - 2 * (i % 2);
  Cylinder(2 + i) = {700 + 1200 * i, side * (width / 2 + tunnel), 1300, 0, -side * tunnel, 0, bore / 2};
EndFor
Box(6) = {length, -400, 100, 600, 800, 400};
inside() = BooleanUnion{ Volume{1}; Delete; }{ Volume{2:6}; Delete; };

// Solid 2: a stepped shaft, and solid 3: a roll, both on piers that are left out. Solid 4: a block on the car.
Cylinder(11) = {1000, -550, 600, 2000, 0, 0, 350};
Cylinder(12) = {400, -550, 600, 3200, 0, 0, 200};
shaft() = BooleanUnion{ Volume{11}; Delete; }{ Volume{12}; Delete; };
Cylinder(21) = {600, 550, 550, 2200, 0, 0, 300};
Box(22) = {3400, 200, 0, 1000, 700, 600};

Save "own-cad.step";
