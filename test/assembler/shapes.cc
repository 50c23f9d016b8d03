// What C++ adds to a compiler's assembly: exceptions, templates, virtual calls, constructors and thread-local data.
thread_local int calls = 3;
extern "C" int optional() __attribute__((weak));
int report(const char *);

struct Shape {
  virtual ~Shape() {}
  virtual double area() const = 0;
};

template <int Sides> struct Polygon : Shape {
  double area() const override { return 1.2345 * Sides; }
};

static int started = report("größe");

double measure(int sides) {
  Polygon<3> triangle;
  Polygon<4> square;
  const Shape &shape = sides == 3 ? static_cast<Shape &>(triangle) : square;
  try {
    if (report("sides") > started) throw sides;
    return shape.area() + calls++;
  } catch (int) {
    return optional ? optional() : 0;
  }
}
