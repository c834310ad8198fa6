/** Statements of every kind, for the test to cut. It needs no library. */
class Sample {
    interface Step<A, B> {
        B apply(A value);
    }

    static class Box<T> {
        T value;

        <U> Box<U> map(Step<T, U> step) {
            Box<U> mapped = new Box<>();
            mapped.value = step.apply(value);
            return mapped;
        }
    }

    static class Item {
        int weight;
        Item next;

        Item label(Object text) {
            return this;
        }
    }

    enum Size { SMALL, LARGE }

    static class Failure extends Throwable {}

    int total;
    Item item;

    int weigh(Item[] items, int limit) {
        int sum = 0;
        for (int i = 0; i < limit; i++) {
            Item item = items[i].next;
            if (item.weight > limit
                    && item.next != null) {
                sum += item.weight;
                this.total = sum;
            } else if (i == 0)
                continue;
            else {
                item.label("light");
                sum = sum - 1;
            }
        }
        while (sum > limit)
            sum--;
        return sum;
    }

    Box<Item> follow(Box<Item> box, Size size) {
        var second = box
                .map(first -> first.next)
                .map(other -> {
                    other.label("second");
                    return other;
                });
        switch (size) {
        case SMALL:
            total = second.value.weight;
            break;
        default:
            item = second.value;
        }
        try {
            Step<Item, Item> step = new Step<Item, Item>() {
                public Item apply(Item value) {
                    return value.next;
                }
            };
            follow(box.map(step), Size.LARGE);
        } catch (Failure failure) {
            item.label(failure);
        } finally {
            total = 0;
        }
        return box;
    }
}
