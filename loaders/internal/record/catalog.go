package record

// A Catalog unites the columns of a file's batches, in order of first appearance.
// The zero value is empty.
type Catalog struct {
	columns []Column
	index   map[string]int // from a name to its position in columns
}

// Add takes in the columns of one batch.
func (c *Catalog) Add(columns []Column) error {
	for _, column := range columns {
		i, known := c.index[column.Name]
		if !known {
			i = len(c.columns)
			if i == MaxFields {
				return ErrTooWide
			}
			if c.index == nil {
				c.index = map[string]int{}
			}
			c.index[column.Name] = i
			c.columns = append(c.columns, Column{Name: column.Name})
		}
		c.columns[i].merge(column)
	}
	return nil
}

// Columns returns what has been added so far. They have no Parse, and so can be sent to another process.
func (c *Catalog) Columns() []Column { return c.columns }

// Fields returns the columns with their types.
func (c *Catalog) Fields() []Field {
	fields := make([]Field, len(c.columns))
	for i, column := range c.columns {
		fields[i] = Field{column.Name, column.Type()}
	}
	return fields
}

// Warnings names the columns that look like numbers or dates but are not read as such.
func (c *Catalog) Warnings() (warnings Warnings) {
	for _, column := range c.columns {
		if message, row := column.doubt(); message != "" {
			warnings.Add(Note{WarnAttribute, "field " + column.Name + " " + message}, row)
		}
	}
	return warnings
}

// Conform gives each row of b one value for every field of the catalog, in its order and of the
// field's type. It fails if b has a column or a kind of value that the catalog has not seen.
func (c *Catalog) Conform(b *OldBatch) error {
	positions := make([]int, len(b.Columns)) // in the catalog, of each column of b
	sameOrder := true
	for i, column := range b.Columns {
		position, known := c.index[column.Name]
		if !known || !column.Kinds.subsetOf(c.columns[position].Kinds) {
			return ErrChanged
		}
		positions[i] = position
		sameOrder = sameOrder && position == i
	}
	var slab Slab[any]
	for r, row := range b.Rows {
		if sameOrder && len(row) == len(c.columns) {
			continue
		}
		b.Rows[r] = slab.Make(len(c.columns))
		for i, v := range row {
			b.Rows[r][positions[i]] = v
		}
	}
	for i, position := range positions {
		column := c.columns[position]
		column.Parse = b.Columns[i].Parse
		if !column.needsConversion() {
			continue
		}
		t := column.Type()
		for _, row := range b.Rows {
			row[position] = column.convert(row[position], t)
		}
	}
	return nil
}
